import type { Health, NetworkView, PlanView } from '../src/views.js';
import type { Tone } from './dom.js';
import { count, type LocalTime } from './format.js';
import { effectOf, proposalsOf, readyPlanOf, type Proposal } from './proposals.js';

/** What is going on, in a label and a sentence or two. */
export interface Situation {
  readonly tone: Tone;
  readonly label: string;
  readonly text: string;
}

export function changesBuses({ trips }: PlanView): boolean {
  return trips.added + trips.retimed + trips.dropped > 0;
}

/** A service is in trouble when no replica of it is ready. Ingest is optional: alerts may come straight from Kafka. */
export function troublesOf({ services, sources, webhook }: Health, networkId: string | undefined): string[] {
  const down = [...new Set(services.map(({ service }) => service))].filter(
    (name) => !services.some(({ service, status }) => service === name && status === 'ready'),
  );
  const isStarting = (name: string): boolean => services.some(({ service, status }) => service === name && status === 'starting');
  return [
    ...down.map((name) => `The ${name} service is ${isStarting(name) ? 'starting' : 'not working'}.`),
    ...sources
      .filter(({ network, silent }) => silent && network === networkId)
      .map(({ name }) => `The source ${name} is silent.`),
    ...(webhook?.failure ? ['The webhook is failing.'] : []),
  ];
}

function sentence(text: string | undefined): string {
  return text ? `${text[0].toUpperCase()}${text.slice(1).replace(/\.$/, '')}. ` : '';
}

function inForce({ waitsForAcceptance }: NetworkView, plan: PlanView, time: LocalTime): Situation {
  if (!changesBuses(plan)) {
    return { tone: 'calm', label: 'Trains only', text: 'The cancelled trains are in the feeds. No bus is changed.' };
  }
  const from = plan.window.from > time.now ? `from ${time.at(plan.window.from)} ` : '';
  const more = plan.stage === 'first' ? ' Stopgap is looking for a better one.' : '';
  const riders = waitsForAcceptance ? 'Riders see each bus once its driver accepts.' : 'It is in the feeds.';
  const text = `The plan of ${time.at(plan.madeAt)} covers buses ${from}until ${time.at(plan.window.until)}. ${riders}${more}`;
  return { tone: 'good', label: 'Published', text };
}

export function proposalSituation(network: NetworkView, outage: Proposal, time: LocalTime): Situation {
  const { title, words, contradicted } = outage.proposed;
  const others = proposalsOf(network).length - 1;
  const parts = [
    `${title}: ${effectOf(outage)}. ${sentence(time.describe(outage.periods, outage.knownSince))}`.trim(),
    words && `The alert says “${words}”.`,
    contradicted && 'But the agency’s trip updates show trains calling there.',
    outage.extent === 'unknown'
      ? 'Riders are told nothing until it is confirmed.'
      : `Until it is confirmed, ${outage.title} stays closed.`,
    readyPlanOf(network, outage) && 'Its plan is ready.',
    others > 0 && `${count(others, 'more proposal')} under Outages.`,
  ];
  return { tone: 'attention', label: 'Closure proposed', text: parts.filter(Boolean).join(' ') };
}

/** The cases are in order of how much they need a controller. */
export function situationOf(network: NetworkView, time: LocalTime): Situation {
  const { outages, planner, held, heldUntil } = network;
  const plan = network.plan?.stage === 'withdrawn' ? null : network.plan;
  const meanwhile = plan
    ? `The plan of ${time.at(plan.madeAt)} stays in force.`
    : 'Trains are cancelled; buses keep their timetable.';
  const unclear = outages.filter(({ extent, proposed }) => extent === 'unknown' && !proposed);
  const [proposal] = proposalsOf(network);
  const deadline = held && heldUntil !== undefined ? ` Approve by ${time.at(heldUntil)}, or a fresh plan takes its place.` : '';
  if (planner.status === 'failed')
    return {
      tone: 'bad',
      label: 'Planning failed',
      text: sentence(planner.detail?.replace(/^Planning failed: /, '')) + meanwhile,
    };
  if (planner.status === 'paused') {
    const text = 'The plan was withdrawn. Trains stay cancelled, and no bus is changed until a plan is approved.';
    return { tone: 'attention', label: 'Paused', text: text + deadline };
  }
  if (held) return { tone: 'attention', label: 'Approval needed', text: `A plan waits for an operator.${deadline} ${meanwhile}` };
  if (proposal?.status === 'active') return proposalSituation(network, proposal, time);
  if (unclear.length > 0) {
    const text = `${unclear.map(({ title }) => sentence(title)).join('')}Riders are told nothing of it until an operator confirms what is closed.`;
    return { tone: 'attention', label: 'Extent unknown', text };
  }
  if (planner.status === 'planning') return { tone: 'working', label: 'Planning', text: `Working out a plan. ${meanwhile}` };
  if (outages.length === 0) {
    const text = network.plan ? 'Buses finish their trips and return to the timetable.' : 'Stopgap is listening for rail alerts.';
    return { tone: 'calm', label: 'No outage', text };
  }
  if (plan) return inForce(network, plan, time);
  if (proposal) return proposalSituation(network, proposal, time);
  if (outages.every(({ status }) => status === 'planned')) {
    const text = `${count(outages.length, 'closure')} ahead. ${sentence(planner.detail ?? 'Buses are planned nearer the time')}`;
    return { tone: 'calm', label: 'Planned', text };
  }
  if (planner.detail) return { tone: 'calm', label: 'Trains only', text: sentence(planner.detail) + meanwhile };
  return { tone: 'working', label: 'Waiting', text: `Waiting for the planner. ${meanwhile}` };
}
