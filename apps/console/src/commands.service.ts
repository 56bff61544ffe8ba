import { randomUUID } from 'node:crypto';
import {
  BadRequestException,
  ConflictException,
  GatewayTimeoutException,
  Inject,
  Injectable,
  ServiceUnavailableException,
} from '@nestjs/common';
import type { Logger } from 'pino';
import { fromEvent, lastValueFrom, map, takeUntil } from 'rxjs';
import { actionSchema, type Action, type Closure, type Command, type Overrides, type Period } from '#events';
import { InputError } from '#files';
import { outageFromClosure } from '#outages';
import { CLOCK, LOGGER, ServiceInfo, TopicClient } from '#service';
import { DAY, type Clock } from '#time';
import { ConsoleState } from './console-state.js';
import type { NetworkState } from './network-state.js';

const STORE_TIMEOUT_MS = 10_000;
/** Further off than this, a time is a slip of the hand or is in milliseconds. */
const FURTHEST_TIME = 3650 * DAY;

function parseAction(body: unknown): Action {
  const { data, error } = actionSchema.safeParse(body);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new BadRequestException(`That is not a command. ${path.length > 0 ? `${path.join('.')}: ` : ''}${message}.`);
}

function checkClosure({ timetable }: NetworkState, closure: Closure, period: Period): void {
  try {
    outageFromClosure(timetable, closure, period);
  } catch (error) {
    throw error instanceof InputError ? new BadRequestException(error.message) : error;
  }
}

function checkPeriod({ start, end }: Period, now: number): void {
  if ([start, end].some((time) => time !== undefined && Math.abs(time - now) > FURTHEST_TIME)) {
    throw new BadRequestException('A time is more than ten years away. Times are in seconds since 1970.');
  }
  if (end !== undefined && end <= now) throw new BadRequestException('The end of the outage has already passed.');
}

function checkMeasures({ measures, limits }: NetworkState, { droppedMeasures = [], keptMeasures = [] }: Overrides): void {
  const known = [...measures.map(({ id }) => id), ...limits.droppedMeasures, ...limits.keptMeasures];
  if ([...droppedMeasures, ...keptMeasures].some((id) => !known.includes(id))) {
    throw new ConflictException('That route is no longer in the plan.');
  }
}

/** The detector and the planner have the last word. What can be refused here is, so that the operator hears at once. */
function check(action: Action, network: NetworkState, now: number): void {
  if ('outageId' in action && !network.outages.some(({ id }) => id === action.outageId)) {
    throw new ConflictException('That outage has ended or changed.');
  }
  if (action.type === 'approve-plan' && !network.proposed.some(({ id }) => id === action.planId)) {
    throw new ConflictException('That plan is no longer on offer. Look at the one that took its place.');
  }
  if (action.type === 'confirm-outage') {
    const { proposed } = network.outages.find(({ id }) => id === action.outageId)!;
    if (!proposed || (action.proposalId ?? proposed.id) !== proposed.id)
      throw new ConflictException('That closure is no longer proposed. Look at the outage as it is now.');
  }
  if (action.type === 'answer-order' && !network.findOrder(action.orderId)) {
    throw new ConflictException('That order is no longer on the board. Tell the driver the one that is there now.');
  }
  if (action.type === 'edit-plan') checkMeasures(network, action.overrides);
  if (action.type === 'declare-outage') checkPeriod(action.period, now);
  if ('closure' in action) checkClosure(network, action.closure, 'period' in action ? action.period : {});
}

/** Checks what an operator asks for, and writes it to the commands topic. */
@Injectable()
export class CommandsService {
  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly service: ServiceInfo,
    private readonly client: TopicClient,
    private readonly state: ConsoleState,
  ) {}

  async submit(network: string, by: string, body: unknown): Promise<Command> {
    const { state } = this;
    const [action, at] = [parseAction(body), this.clock.now()];
    check(action, state.network(network), at);
    // A command that waited for the broker would be carried out long after anyone wanted it.
    if (state.health.isLost('console', this.service.instance, Date.now())) {
      throw new ServiceUnavailableException('The console is cut off from the broker, and takes no command until it is back.');
    }
    const command: Command = {
      version: 1,
      id: randomUUID(),
      network,
      at,
      by,
      action,
      ...state.network(network).contextOf(action),
    };
    const outageIds = 'outageId' in action ? [action.outageId] : state.network(network).outages.map(({ id }) => id);
    this.logger.info({ network, outageIds, commandId: command.id, by, action }, 'Took a command');
    if (await this.storeInTime(command)) return command;
    throw new GatewayTimeoutException(
      'The broker does not answer, so the command is given up. Unless it shows on the timeline, give it again.',
    );
  }

  /** Gives whether it was stored in time. If not, no further attempt is made. */
  private storeInTime(command: Command): Promise<boolean> {
    const signal = AbortSignal.timeout(STORE_TIMEOUT_MS);
    const stored = this.client.emit('commands', { key: command.network, value: command, signal }).pipe(map(() => true));
    return lastValueFrom(stored.pipe(takeUntil(fromEvent(signal, 'abort'))), { defaultValue: false });
  }
}
