export { networkSettingsOf } from './flag-settings.js';
export { addPlanningFlags, type Flags } from './flags.js';
export { loadServices } from './services.js';
