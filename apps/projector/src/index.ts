export { createProjectorApp } from './main.js';
export { Projector } from './projection/projector.js';
export { ProjectorModule, readSchema } from './projector.module.js';
export { isBlank, reloadInputs, type StreamReader } from './rebuild/reload-inputs.js';
export { ViewBuilder } from './views/view-builder.js';
