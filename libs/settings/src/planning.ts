import { z } from 'zod';

const positive = z.number().positive();
const share = z.number().min(0).max(1);

/** A distance that `unlimited` lifts. */
const reach = z.union([positive, z.literal('unlimited')]);

const areaSchema = z.strictObject({
  centre: z
    .strictObject({
      lat: z.number().min(-90).max(90).describe('Degrees north.'),
      lon: z.number().min(-180).max(180).describe('Degrees east.'),
    })
    .optional()
    .describe('The middle of the study area. By default it is that of the closure, or of a network that fits in the circle.'),
  radiusKm: positive.max(100).default(15).describe('The radius of the study area, which may hold up to 6,000 tiles.'),
  tileMetres: z.number().min(200).max(5000).default(1000).describe('The side of a tile.'),
});

const walkingSchema = z.strictObject({
  speedKmh: z.number().min(1).max(10).default(3.5).describe('The speed of a walk in a straight line.'),
  accessMetres: reach.default(2000).describe('The longest walk between a tile’s centre and a stop.'),
  transferMetres: reach.default(500).describe('The longest walk between two stops.'),
  riderMetres: reach.default(1000).describe('The longest walk at either end of a rider’s journey.'),
  changeSeconds: z.number().int().min(0).max(600).default(30).describe('The time that each change adds.'),
});

const capacityByRoute = z.record(z.string(), positive).default({}).describe('The same for single routes, as `{ 12: 60 }`.');

const railSchema = z.strictObject({
  capacity: positive
    .optional()
    .describe('The riders that a train holds. By default a tram holds 250, a metro 900 and a railway train 1,200.'),
  capacityByRoute,
});

const busSchema = z.strictObject({
  speedKmh: z
    .union([z.number().min(5).max(60), z.literal('calibrated')])
    .default('calibrated')
    .describe('The speed between stops. `calibrated` takes it from the scheduled buses nearby, at that time of day.'),
  dwellSeconds: z.number().int().min(1).max(300).default(30).describe('The time spent at each new stop.'),
  capacity: positive.default(120).describe('The riders that a bus holds, with standing room.'),
  capacityByRoute,
  layoverSeconds: z.number().int().min(0).max(1800).default(60).describe('The least rest before and after a new trip.'),
  recoveryShare: share.default(0.08).describe('The rest after a new trip as a share of its running time, where that is longer.'),
  noticeSeconds: z
    .number()
    .int()
    .min(0)
    .max(3600)
    .default(300)
    .describe('How long an order takes to reach a driver. Trips that leave sooner are left alone.'),
  calloutSeconds: z.number().int().min(0).max(7200).default(900).describe('How long a spare bus takes to reach its first stop.'),
  overtimeSeconds: z
    .number()
    .int()
    .min(0)
    .max(3600)
    .default(1800)
    .describe('How long a driver stays on after the last scheduled arrival of a spell of work.'),
  longestPauseSeconds: z
    .number()
    .int()
    .min(3600)
    .max(21_600)
    .default(5400)
    .describe('A longer gap in a block is time off, in which the bus has no driver.'),
  shuttleRoute: z.string().optional().describe('The bus route whose id shuttles carry.'),
});

const limitsSchema = z.strictObject({
  extraBuses: z.number().int().min(0).max(1000).default(0).describe('The spare buses that a plan may use.'),
  busesTold: z
    .number()
    .int()
    .min(0)
    .max(10_000)
    .default(30)
    .describe('The buses that may get orders, spares included, for an outage with under a day’s notice.'),
  stationWalkMetres: positive.max(5000).default(500).describe('How near a bus must stop to serve a closed station.'),
  requireCoverage: z.boolean().default(true).describe('Whether every closed station needs a bus.'),
  requireCapacity: z.boolean().default(true).describe('Whether nine in ten of the affected riders must find room.'),
  keepDepartures: share.min(0.1).default(0.5).describe('The share of its departures that every stop keeps.'),
  worstTileLoss: share.default(0.05).describe('How far below doing nothing any tile may end, in any measured hour.'),
  linesTouched: z.number().int().min(0).max(100).optional().describe('The most lines whose scheduled trips may change.'),
  protectedRoutes: z.array(z.string()).default([]).describe('Routes that no plan touches, each as `id`, `feed/id` or `feed:id`.'),
  lendFromOutside: z.boolean().default(true).describe('Whether lines that leave the study area may lend buses.'),
  keepOperators: z.boolean().default(true).describe('Whether buses stay with their own agency.'),
  allowAddedKilometres: z.boolean().default(true).describe('Whether the buses may drive further than on the timetable.'),
});

const searchSchema = z.strictObject({
  objective: z.enum(['balanced', 'riders', 'restored', 'total']).default('balanced').describe('What the search maximises.'),
  ridersWeight: share.default(0.5).describe('The weight of delay avoided in `balanced`. The rest goes to reach restored.'),
  weighting: z.enum(['tiles', 'residents']).default('tiles').describe('With `residents`, each tile counts by its people.'),
  kilometrePrice: z.number().min(0).default(0.002).describe('The share of the loss that 100 added bus-km an hour must win back.'),
  worthChanging: share.default(0.01).describe('The share of the loss that a new plan must win over the plan in force.'),
  effort: positive
    .max(100)
    .default(1)
    .describe('It scales the work of the search. Under 1 it also shrinks the samples of journeys.'),
  seed: z.number().int().default(42).describe('The same inputs and seed give the same plan.'),
  deadlineSeconds: positive.default(120).describe('After this long, the best plan so far goes out.'),
});

const paperSchema = z.strictObject({
  clusterMetres: positive.default(2000).describe('Closed stations this near each other form a cluster.'),
  distanceWeight: z.number().min(0).default(1).describe('The opportunities per hour that one bus-kilometre is worth.'),
});

export const planningSchema = z.strictObject({
  method: z.enum(['search', 'paper', 'replacement', 'pulled']).default('search').describe('How the buses are planned.'),
  approval: z
    .enum(['automatic', 'manual'])
    .default('automatic')
    .describe('With `manual`, each plan waits for an operator. Train cancellations do not.'),
  shortestOutageMinutes: z.number().min(0).default(30).describe('A shorter outage only cancels trains.'),
  horizonMinutes: z.number().min(60).max(1440).default(240).describe('How far ahead a running service plans the buses.'),
  threads: z
    .number()
    .int()
    .min(1)
    .max(64)
    .optional()
    .describe('By default one for each core, up to 8. The number does not change the plan.'),
  area: areaSchema.prefault({}),
  walking: walkingSchema.prefault({}),
  bus: busSchema.prefault({}),
  rail: railSchema.prefault({}),
  limits: limitsSchema.prefault({}),
  search: searchSchema.prefault({}),
  paper: paperSchema.prefault({}),
});
export type PlanningSettings = z.infer<typeof planningSchema>;
