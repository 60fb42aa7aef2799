import { Port, setting } from '../settings/setting.js';

export const grpcSettings = {
  grpcPort: setting('port', Port.default(50_051), 'the gRPC port; 0 takes any free one'),
};
