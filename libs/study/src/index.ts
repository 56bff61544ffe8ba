export { compareMethods } from './comparison.js';
export type { Comparison, Ranking, StudyRequest } from './model.js';
export { centreOfRail, rankLines } from './ranking.js';
export { comparisonPage } from './report/comparison-page.js';
export { rankingPage } from './report/ranking-page.js';
export { comparisonText, rankingText } from './report/text.js';
