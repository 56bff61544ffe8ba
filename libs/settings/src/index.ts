export * from './alerts.js';
export * from './console.js';
export * from './inputs.js';
export * from './planning.js';
export * from './publishing.js';
export * from './settings.js';
