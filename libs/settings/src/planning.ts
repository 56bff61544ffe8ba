import { z } from 'zod';

const positive = z.number().positive();
const share = z.number().min(0).max(1);

/** A distance that `unlimited` lifts. */
const reach = z.union([positive, z.literal('unlimited')]);

const areaSchema = z.strictObject({
  /** The middle of the closed stations where not given. */
  centre: z.strictObject({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }).optional(),
  radiusKm: positive.max(100).default(15),
  tileMetres: z.number().min(200).max(5000).default(1000),
});

const walkingSchema = z.strictObject({
  speedKmh: z.number().min(1).max(10).default(3.5),
  accessMetres: reach.default(2000),
  transferMetres: reach.default(500),
  /** The longest walk at either end of a rider's journey. It is shorter than `accessMetres`, which starts from a tile's centre. */
  riderMetres: reach.default(1000),
  changeSeconds: z.number().int().min(0).max(600).default(30),
});

/** Riders a vehicle, by route id, `feed/id` or `feed:id`. */
const capacityByRoute = z.record(z.string(), positive).default({});

const railSchema = z.strictObject({
  /** Riders a train. Where not given, it follows from the route's type. */
  capacity: positive.optional(),
  capacityByRoute,
});

const busSchema = z.strictObject({
  /** Between stops. `calibrated` takes it from the scheduled buses nearby, at that time of day. */
  speedKmh: z.union([z.number().min(5).max(60), z.literal('calibrated')]).default('calibrated'),
  dwellSeconds: z.number().int().min(1).max(300).default(30),
  capacity: positive.default(120),
  capacityByRoute,
  /** The least rest before and after a new trip. */
  layoverSeconds: z.number().int().min(0).max(1800).default(60),
  /** The rest after a new trip as a share of its running time, where that is longer. It makes up for a late arrival. */
  recoveryShare: share.default(0.08),
  /** Trips that leave sooner than this after a plan is made are left alone. */
  noticeSeconds: z.number().int().min(0).max(3600).default(300),
  /** How long a spare bus takes to reach its first stop. */
  calloutSeconds: z.number().int().min(0).max(7200).default(900),
  /** A driver stays on for this long after the last scheduled arrival of a spell of work. */
  overtimeSeconds: z.number().int().min(0).max(3600).default(1800),
  /** A longer gap in a block is time off, in which no driver is with the bus. */
  longestPauseSeconds: z.number().int().min(3600).max(21_600).default(5400),
  /** The bus route whose id shuttles carry. */
  shuttleRoute: z.string().optional(),
});

const limitsSchema = z.strictObject({
  extraBuses: z.number().int().min(0).max(1000).default(0),
  /** The buses that may get new orders, spare ones included, for an outage with under a day's notice. */
  busesTold: z.number().int().min(0).max(10_000).default(30),
  stationWalkMetres: positive.max(5000).default(500),
  requireCoverage: z.boolean().default(true),
  requireCapacity: z.boolean().default(true),
  keepDepartures: share.min(0.1).default(0.5),
  worstTileLoss: share.default(0.05),
  linesTouched: z.number().int().min(0).max(100).optional(),
  /** Route ids, or `feed/id` or `feed:id`. */
  protectedRoutes: z.array(z.string()).default([]),
  /** Whether lines may lend buses although they leave the study area, where what their places lose cannot be measured. */
  lendFromOutside: z.boolean().default(true),
  keepOperators: z.boolean().default(true),
  allowAddedKilometres: z.boolean().default(true),
});

const searchSchema = z.strictObject({
  objective: z.enum(['balanced', 'riders', 'restored', 'total']).default('balanced'),
  /** The riders' part of the `balanced` objective. The rest is the places'. */
  ridersWeight: share.default(0.5),
  weighting: z.enum(['tiles', 'residents']).default('tiles'),
  /** The share of the loss that 100 added kilometres an hour must win back. */
  kilometrePrice: z.number().min(0).default(0.002),
  /** The share of the loss that a new plan must win over the plan in force, to be worth new orders. */
  worthChanging: share.default(0.01),
  /** Scales the amount of work. */
  effort: positive.max(100).default(1),
  seed: z.number().int().default(42),
  /** A safety net: the best plan so far goes out. */
  deadlineSeconds: positive.default(120),
});

const paperSchema = z.strictObject({
  clusterMetres: positive.default(2000),
  /** The weight of Eq. 26 against Eq. 25: opportunities per hour for one bus-kilometre. */
  distanceWeight: z.number().min(0).default(1),
});

export const planningSchema = z.strictObject({
  method: z.enum(['search', 'paper', 'replacement', 'pulled']).default('search'),
  /** With `manual`, each plan waits for an operator. Train cancellations never wait. */
  approval: z.enum(['automatic', 'manual']).default('automatic'),
  /** A shorter outage only cancels trains. */
  shortestOutageMinutes: z.number().min(0).default(30),
  /** How far ahead a running service plans the buses. */
  horizonMinutes: z.number().min(60).max(1440).default(240),
  threads: z.number().int().min(1).max(64).optional(),
  area: areaSchema.prefault({}),
  walking: walkingSchema.prefault({}),
  bus: busSchema.prefault({}),
  rail: railSchema.prefault({}),
  limits: limitsSchema.prefault({}),
  search: searchSchema.prefault({}),
  paper: paperSchema.prefault({}),
});
export type PlanningSettings = z.infer<typeof planningSchema>;
