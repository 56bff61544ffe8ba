export { readAlertSource } from './alert-source.js';
export { disruptionOf, type Disruption, type DisruptionOptions } from './disruption.js';
export { windowOf, type Times, type WindowContext } from './window.js';
