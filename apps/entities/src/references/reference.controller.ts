import { Controller } from '@nestjs/common';
import { type InputOf, may, type ReferrerPage, routes, type Routes } from '#contracts';
import { type Call, CurrentCall, Handles, Input } from '#platform';
import { ReferenceRepository } from './reference.repository.js';

@Controller()
export class ReferenceController {
  constructor(private readonly references: ReferenceRepository) {}

  @Handles(routes.listReferrers)
  list(
    @Input() { params, query }: InputOf<Routes['listReferrers']>,
    @CurrentCall() { caller }: Call,
  ): Promise<ReferrerPage> {
    return this.references.find(params, query, (type) => may(caller, 'read', { type }));
  }
}
