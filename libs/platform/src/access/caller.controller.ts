import { Controller } from '@nestjs/common';
import { type Caller, routes } from '#contracts';
import { type Call, CurrentCall, Handles } from '../http/index.js';

@Controller()
export class CallerController {
  @Handles(routes.getCaller)
  get(@CurrentCall() { caller }: Call): Caller {
    return caller;
  }
}
