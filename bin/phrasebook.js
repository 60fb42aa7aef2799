#!/usr/bin/env node
import '../dist/apps/standalone/src/main.js';
