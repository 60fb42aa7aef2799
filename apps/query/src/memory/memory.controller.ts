import { Controller } from '@nestjs/common';
import { type InputOf, routes, type Routes, type Suggestions } from '#contracts';
import { type Call, CurrentCall, Handles, Input } from '#platform';
import { MemoryService } from './memory.service.js';

@Controller()
export class MemoryController {
  constructor(private readonly memory: MemoryService) {}

  @Handles(routes.getSuggestions)
  suggest(@Input() { query }: InputOf<Routes['getSuggestions']>, @CurrentCall() call: Call): Promise<Suggestions> {
    return this.memory.suggest(query, call);
  }
}
