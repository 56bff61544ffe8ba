import { z } from 'zod';
import {
  actionSchema,
  commandSchema,
  notificationSchema,
  orderSchema,
  outcomeSchema,
  overridesSchema,
  trackedOutageSchema,
} from '#events';
import * as views from './views.js';

const SCHEMAS = {
  Action: actionSchema,
  Board: views.boardSchema,
  Bus: views.busViewSchema,
  Command: commandSchema,
  Health: views.healthSchema,
  Network: views.networkViewSchema,
  NetworkMap: views.networkMapSchema,
  Notification: notificationSchema,
  Order: orderSchema,
  Outage: trackedOutageSchema,
  Outcome: outcomeSchema,
  Overrides: overridesSchema,
  Overview: views.overviewSchema,
  Plan: views.planViewSchema,
  Problem: views.problemSchema,
  Session: views.sessionSchema,
  Tile: views.tileViewSchema,
  TimelineEntry: views.timelineEntrySchema,
};

const PROBLEMS = {
  400: 'The command is malformed, or names a line, station or period that cannot be.',
  401: 'The console has tokens, and the request has none of them.',
  403: 'The request comes from another site, or a viewer gave a command.',
  404: 'There is no such network or plan.',
  409: 'The outage, the plan or the order has changed since the caller saw it.',
  413: 'The body is over 100 kB.',
  415: 'The body is not application/json.',
  421: 'The console does not answer to that host name.',
  503: 'The console is starting, or is cut off from the broker. Nothing was done.',
  504: 'The broker did not answer in time. The command is given up; if it was stored all the same, it shows on the timeline.',
};
type Status = keyof typeof PROBLEMS;

const one = (name: keyof typeof SCHEMAS): object => ({ $ref: `#/components/schemas/${name}` });
const many = (name: keyof typeof SCHEMAS): object => ({ type: 'array', items: one(name) });
const json = (schema: object): object => ({ 'application/json': { schema } });
const parameter = (name: string, place: string, description: string): object => ({
  name,
  in: place,
  required: true,
  description,
  schema: { type: 'string' },
});

const NETWORK = parameter('network', 'path', 'The id of a network in the settings.');
const PLAN = parameter('plan', 'path', 'The id of the plan in force, held or previewed.');
const BUS = { ...parameter('bus', 'query', 'The id of the one block or spare to print.'), required: false };

function problems(...statuses: Status[]): object {
  return Object.fromEntries(
    [401, 403, 421, 503, ...statuses].map((status) => [status, { $ref: `#/components/responses/${status}` }]),
  );
}

function read(operationId: string, summary: string, content: object, ...parameters: object[]): object {
  const responses = { 200: { description: summary, content }, ...(parameters.length > 0 ? problems(404) : problems()) };
  return { get: { operationId, summary, ...(parameters.length > 0 && { parameters }), responses } };
}

function componentSchemas(): object {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(SCHEMAS)) registry.add(schema, { id });
  // As input, objects stay open to the fields that a later release adds.
  const { schemas } = z.toJSONSchema(registry, { io: 'input', uri: (id) => `#/components/schemas/${id}` });
  for (const schema of Object.values(schemas)) {
    delete schema.$id;
    delete schema.$schema;
  }
  return schemas;
}

function paths(): object {
  const events = {
    type: 'string',
    description:
      'Server-sent events named `overview` (Overview), `network` (Network), `orders` (Board), `buses` (Bus[]) and `timeline` (TimelineEntry[]). ' +
      'All come at once, then each again whenever it changes. Something is written every two seconds.',
  };
  return {
    '/session': read('getSession', 'Who the caller is, and what they may do', json(one('Session'))),
    '/overview': read('getOverview', 'Every network, and the health of sources and services', json(one('Overview'))),
    '/networks/{network}': read(
      'getNetwork',
      'The outages, and the plans in force, held and previewed',
      json(one('Network')),
      NETWORK,
    ),
    '/networks/{network}/map': read('getMap', 'The lines, and the stations of each rail line', json(one('NetworkMap')), NETWORK),
    '/networks/{network}/plans/{plan}/tiles': read(
      'getTiles',
      'The accessibility of each tile: normal, disrupted and with the plan',
      json(many('Tile')),
      NETWORK,
      PLAN,
    ),
    '/networks/{network}/orders': read(
      'getOrders',
      'The dispatch board. The command `answer-order` answers an order',
      json(one('Board')),
      NETWORK,
    ),
    '/networks/{network}/buses': read('getBuses', 'Where the buses with orders are', json(many('Bus')), NETWORK),
    '/networks/{network}/plans/{plan}/orders': read(
      'getPlanOrders',
      'The dispatch board as it would be if the plan went into force now',
      json(one('Board')),
      NETWORK,
      PLAN,
    ),
    '/networks/{network}/plans/{plan}/orders.html': read(
      'getPrintedOrders',
      'The drivers’ orders, which print on one page a bus',
      { 'text/html': { schema: { type: 'string' } } },
      NETWORK,
      PLAN,
      BUS,
    ),
    '/networks/{network}/timeline': read(
      'getTimeline',
      'Notifications and commands, newest first',
      json(many('TimelineEntry')),
      NETWORK,
    ),
    '/networks/{network}/events': read('getEvents', 'Live updates', { 'text/event-stream': { schema: events } }, NETWORK),
    '/networks/{network}/commands': {
      post: {
        operationId: 'postCommand',
        summary: 'Give a command, as an operator',
        parameters: [NETWORK],
        requestBody: { required: true, content: json(one('Action')) },
        responses: {
          202: {
            description:
              'The command is stored. If a service refuses it, the timeline gets a `command-refused` entry with its id.',
            content: json(one('Command')),
          },
          ...problems(400, 404, 409, 413, 415, 504),
        },
      },
    },
    '/openapi.json': {
      get: {
        operationId: 'getOpenApi',
        summary: 'This document',
        security: [],
        responses: { 200: { description: 'This document', content: json({ type: 'object' }) } },
      },
    },
  };
}

function webhook(): object {
  return {
    summary: 'A notification, signed as Standard Webhooks describes',
    security: [],
    parameters: [
      parameter('webhook-id', 'header', 'The id of the notification, the same on every attempt.'),
      parameter('webhook-timestamp', 'header', 'When this attempt was made, in seconds since 1970.'),
      parameter('webhook-signature', 'header', '`v1,` and the base64 HMAC-SHA256 of `ID.TIMESTAMP.BODY`.'),
    ],
    requestBody: { required: true, content: json(one('Notification')) },
    responses: {
      '2XX': { description: 'Taken.' },
      default: { description: 'Sent again later, except after 400, 413, 415 or 422.' },
    },
  };
}

/** Its schemas are those that type the routes. docs/openapi.yaml is a copy, which a test keeps current. */
export function openApiDocument(): object {
  const responses = Object.entries(PROBLEMS).map(
    ([status, description]) => [status, { description, content: json(one('Problem')) }] as const,
  );
  return {
    openapi: '3.1.0',
    info: {
      title: 'Stopgap console',
      version: '1',
      description: 'Times are in seconds since 1970, and shares run from 0 to 1.',
      license: { name: 'GPL-3.0-or-later', identifier: 'GPL-3.0-or-later' },
    },
    servers: [{ url: '/api/v1' }],
    security: [{ token: [] }, {}],
    paths: paths(),
    webhooks: { notification: { post: webhook() } },
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer', description: 'Needed where the console has tokens.' } },
      responses: Object.fromEntries(responses),
      schemas: componentSchemas(),
    },
  };
}
