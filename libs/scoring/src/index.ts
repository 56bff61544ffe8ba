export { readAnswer, type Answer, type AnswerFiles } from './answer.js';
