/// <reference types="node" preserve="true" />
export type { Disruption, Times } from '#disruption';
export type { Method, Outage, Outcome, Plan } from '#events';
export { InputError } from '#files';
export type { AnswerFiles } from '#scoring';
export type { Comparison, Ranking } from '#study';
export { City, type CitySettings, type OpenOptions, type PlanOptions, type RailLine, type Report } from './city.js';
export type { DisruptionOptions } from './disruption.js';
export type { Score } from './score.js';
