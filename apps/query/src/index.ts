export { createQueryApp } from './main.js';
export { QueryModule } from './query.module.js';
export { ViewService } from './views/view.service.js';
