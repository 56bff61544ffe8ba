export { checkPlan, checkResults } from './check-plan.js';
export type { Results, Submission } from './submission.js';
