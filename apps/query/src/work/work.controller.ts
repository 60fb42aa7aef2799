import { Controller } from '@nestjs/common';
import { type Coverage, type InputOf, routes, type Routes, type Worklist } from '#contracts';
import { type Call, CurrentCall, Handles, Input } from '#platform';
import { CoverageService } from './coverage.service.js';
import { WorkService } from './work.service.js';

@Controller()
export class WorkController {
  constructor(
    private readonly work: WorkService,
    private readonly coverage: CoverageService,
  ) {}

  @Handles(routes.getWorklist)
  list(@Input() { params, query }: InputOf<Routes['getWorklist']>, @CurrentCall() call: Call): Promise<Worklist> {
    return this.work.list(params.type, query, call);
  }

  @Handles(routes.getCoverage)
  count(@Input() { query }: InputOf<Routes['getCoverage']>, @CurrentCall() call: Call): Promise<Coverage> {
    return this.coverage.get(query, call);
  }
}
