-- Run once, when the PostgreSQL of docker-compose.yml first starts. Each service creates its own schema.
create database entities;
create database translations;
create database views;
create database keys;
