import { markup, type Markup } from '#files';
import { extraBusesText, METHOD_NAMES, number, percent, signed, signedPercent } from '../format.js';
import { trialOf } from '../loss.js';
import type { Comparison, Finding } from '../model.js';
import { distanceFigure, distributionFigure, fleetFigure, gainFigure } from './comparison-charts.js';
import { networkFigure, recoveryFigure } from './comparison-maps.js';
import { page, section, table } from './page.js';
import { comparisonHeadline, restoredRows } from './text.js';

/** One self-contained HTML page of maps, charts and tables. */
export function comparisonPage(study: Comparison): string {
  return page(`Closing ${study.closures.join('; ')}`, study, [
    markup`<p class="lead">${comparisonHeadline(study).join(' ')}</p>`,
    ...[restoredRows(study, 'delayAvoided'), restoredRows(study)].map(([head, ...rows]) => table('numbers', head, rows)),
    markup`<p class="quiet">The replacement bus shuttles spare buses along the closed stations, and pulled buses add others from
    quiet lines. The paper’s method, by Guo, Araldo and El Yacoubi (2025), extends one bus line to each group of closed stations. The
    search tries extensions and shuttles, and keeps those that do most for riders and for accessibility.</p>`,
    networkFigure(study),
    recoveryFigure(study),
    gainFigure(study),
    fleetFigure(study),
    distributionFigure(study),
    distanceFigure(study),
    claimsSection(study),
    trialsSection(study),
  ]);
}

function claimsSection({ claims }: Comparison): Markup {
  const verdict = ({ holds, evidence }: Finding): Markup =>
    markup`<b class="${holds ? 'holds' : 'fails'}">${holds ? 'Holds.' : 'Does not hold.'}</b> ${evidence}`;
  return section(
    'The paper’s claims, on this closure',
    'The paper says these things of its method. Each is judged here by its own measure: the accessibility of all tiles, added up.',
    table(
      'words',
      ['Claim', METHOD_NAMES.paper, METHOD_NAMES.search],
      claims.map((claim) => [claim.statement, verdict(claim.paper), verdict(claim.search)]),
    ),
  );
}

function trialsSection(study: Comparison): Markup {
  const hit = study.hasResidents ? 'People still hit' : 'Tiles still hit';
  const head = [
    'Method',
    'Extra buses',
    'Used',
    'Restored',
    'Worst-hit tenth',
    'Of normal',
    hit,
    'Worst tile',
    'Added bus-km an hour',
    'Lines touched',
    'Limits unmet',
  ];
  const rows = study.trials.map(({ method, extraBuses, outcome, loss }) => [
    METHOD_NAMES[method],
    number(extraBuses),
    number(outcome.extraBuses),
    percent(outcome.restored, 1),
    percent(outcome.restoredHardestHit, 1),
    percent(loss.shareOfNormal, 1),
    number(study.hasResidents ? loss.residentsHit : loss.tilesHit),
    signedPercent(outcome.worstTileChange, 1),
    signed(outcome.extraKmPerHour),
    number(outcome.linesTouched),
    [...new Set(outcome.unmetLimits.map(({ limit }) => limit))].join(', ') || 'none',
  ]);
  const { method, extraBuses, measures, outcome } = trialOf(study, study.featured.method, study.featured.extraBuses);
  const steps = [...measures.map((measure) => measure.description), ...outcome.unmetLimits.map((limit) => limit.message)];
  return section(
    'Every plan',
    'The worst tile is set against doing nothing, and the kilometres against the timetable.',
    table('numbers', head, rows),
    markup`<h3>${METHOD_NAMES[method]}, ${extraBusesText(extraBuses)}</h3>`,
    steps.length > 0 ? markup`<ul>${steps.map((step) => markup`<li>${step}</li>`)}</ul>` : markup`<p>No bus is changed.</p>`,
  );
}
