export { networkSettingsOf } from './flag-settings.js';
export { addPlanningFlags, type Flags } from './flags.js';
export { createProgram } from './program.js';
export { loadServices } from './services.js';
