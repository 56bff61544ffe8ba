import {
  Controller,
  Get,
  Inject,
  NotFoundException,
  Param,
  Redirect,
  Req,
  Res,
  ServiceUnavailableException,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import type { Logger } from 'pino';
import { InputError } from '#files';
import { feedPaths, PROFILES, type FeedFormat } from '#publishing';
import { CLOCK, LOGGER } from '#service';
import type { Clock } from '#time';
import { feedIndex, type FeedIndex } from './feed-index.js';
import type { GtfsFeeds } from './gtfs-feeds.js';
import type { LiveFeed } from './live-feed.js';
import type { NetworkFeeds } from './network-feeds.js';
import { PublisherService } from './publisher.service.js';
import { send, type Resource } from './resource.js';

type Path = Record<'network' | 'feed' | 'profile' | 'kind' | 'format', string>;

const FORMATS: readonly FeedFormat[] = ['pb', 'json'];

function oneOf<Choice extends string>(what: string, choices: readonly Choice[], asked: string): Choice {
  const choice = choices.find((other) => other === asked);
  if (choice === undefined) throw new NotFoundException(`There is no such ${what}. Use ${choices.join(', ')}, or see /feeds.`);
  return choice;
}

/** An empty feed would tell riders that all is well, so a network with nothing valid yet says that it cannot answer. */
function unavailable(): never {
  throw new ServiceUnavailableException('The feeds of this network could not be made yet.');
}

/** The routes that `feedPaths` names. */
@Controller()
export class FeedsController {
  constructor(
    private readonly publisher: PublisherService,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  @Get()
  @Redirect(`.${feedPaths.index()}`)
  root(): void {}

  @Get('feeds')
  index(): FeedIndex {
    return feedIndex([...this.publisher.networks.values()]);
  }

  @Get('feeds/:network/orders.:format')
  async orders(@Param() path: Path, @Req() request: Request, @Res() response: Response): Promise<void> {
    const bus = typeof request.query.bus === 'string' ? request.query.bus : undefined;
    const orders = this.networkAt(path).orders(oneOf('format', ['html', 'csv'] as const, path.format), bus);
    await send(request, response, await (orders ?? unavailable()));
  }

  @Get('feeds/:network/:feed/gtfs.zip')
  async patchedGtfs(@Param() path: Path, @Req() request: Request, @Res() response: Response): Promise<void> {
    this.feedsAt(path);
    const zip = (this.networkAt(path).patchedGtfs(path.feed) ?? unavailable()).catch((error: unknown): Resource => {
      if (!(error instanceof InputError)) throw error;
      this.logger.warn({ network: path.network, cause: error.message }, 'Cannot patch the GTFS');
      throw new ServiceUnavailableException('The GTFS cannot be read just now, or has changed and is not loaded yet.');
    });
    await send(request, response, await zip);
  }

  @Get('feeds/:network/:feed/alerts.:format')
  alerts(@Param() path: Path, @Req() request: Request, @Res() response: Response): Promise<void> {
    return this.sendFeed(this.feedsAt(path).alerts, path, request, response);
  }

  @Get('feeds/:network/:feed/:profile/:kind.:format')
  async tripUpdates(@Param() path: Path, @Req() request: Request, @Res() response: Response): Promise<void> {
    const { tripUpdates, merged } = this.feedsAt(path);
    const byProfile = oneOf('file', ['trip-updates', 'merged'], path.kind) === 'merged' ? merged : tripUpdates;
    if (!byProfile)
      throw new NotFoundException('There is nothing to merge with. Set publishing.agencyTripUpdates for this feed.');
    const profile = oneOf('profile', PROFILES, path.profile);
    await this.publisher.offerProfile(this.networkAt(path), profile);
    return this.sendFeed(byProfile[profile], path, request, response);
  }

  private sendFeed(feed: LiveFeed, path: Path, request: Request, response: Response): Promise<void> {
    const format = oneOf('format', FORMATS, path.format);
    if (format === 'pb' && request.acceptsEncodings('gzip') === 'gzip') feed.expectGzip();
    return send(request, response, feed.read(format, this.clock.now()) ?? unavailable());
  }

  private networkAt({ network }: Path): NetworkFeeds {
    const { networks } = this.publisher;
    return networks.get(oneOf('network', [...networks.keys()], network))!;
  }

  private feedsAt(path: Path): GtfsFeeds {
    const { byName, latest } = this.networkAt(path);
    return latest ? byName.get(oneOf('feed', [...byName.keys()], path.feed))! : unavailable();
  }
}
