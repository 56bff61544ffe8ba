/// <reference types="node" preserve="true" />
export type { Method, Outage, Outcome, Plan } from '#events';
export { InputError } from '#files';
export type { AnswerFiles } from '#scoring';
export type { Comparison, Ranking } from '#study';
export { City, type CitySettings, type OpenOptions, type PlanOptions, type RailLine, type Report } from './city.js';
export type { Disruption } from './disruption/closures.js';
export type { DisruptionOptions } from './disruption/known-at.js';
export type { Times } from './disruption/window.js';
export type { Score } from './score.js';
