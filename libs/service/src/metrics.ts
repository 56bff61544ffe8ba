import { Counter, Gauge, Histogram, Registry } from 'prom-client';

const PREFIX = 'stopgap_';
const SECONDS_BUCKETS = [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2, 3, 5, 10, 20, 30, 60, 120];

/** The metrics of a process. Each name gets the prefix `stopgap_`; asking twice gives the same metric. */
export class Metrics {
  readonly registry = new Registry();
  private readonly collectors = new Set<() => void | Promise<void>>();

  counter<Label extends string>(name: string, help: string, labelNames: readonly Label[] = []): Counter<Label> {
    return this.findOrCreate(name, (common) => new Counter({ ...common, help, labelNames }));
  }

  gauge<Label extends string>(name: string, help: string, labelNames: readonly Label[] = []): Gauge<Label> {
    return this.findOrCreate(name, (common) => new Gauge({ ...common, help, labelNames }));
  }

  histogram<Label extends string>(name: string, help: string, labelNames: readonly Label[]): Histogram<Label> {
    return this.findOrCreate(name, (common) => new Histogram({ ...common, help, labelNames, buckets: SECONDS_BUCKETS }));
  }

  /** Runs before each scrape, for a gauge such as an age. */
  onScrape(collect: () => void | Promise<void>): void {
    this.collectors.add(collect);
  }

  /** Prometheus's text format. */
  async render(): Promise<string> {
    await Promise.allSettled([...this.collectors].map(async (collect) => collect()));
    return this.registry.metrics();
  }

  private findOrCreate<Metric>(name: string, create: (common: { name: string; registers: Registry[] }) => Metric): Metric {
    const known = this.registry.getSingleMetric(PREFIX + name) as Metric | undefined;
    return known ?? create({ name: PREFIX + name, registers: [this.registry] });
  }
}
