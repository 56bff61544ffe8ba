import { Inject, Module, type MiddlewareConsumer, type NestModule } from '@nestjs/common';
import type { Logger } from 'pino';
import { LOGGER, ServiceModule, SETTINGS } from '#service';
import type { Settings } from '#settings';
import { Access } from './access.js';
import { ApiController, DocumentController } from './api.controller.js';
import { CommandsService } from './commands.service.js';
import { ConsoleState } from './console-state.js';
import { middlewareFor } from './middleware.js';
import { OrdersController } from './orders.controller.js';
import { TopicsController } from './topics.controller.js';
import { WebhookSender } from './webhook-sender.js';

const accessProvider = {
  provide: Access,
  inject: [SETTINGS],
  useFactory: ({ http, console }: Settings) => new Access(http.console.host, console.allowedHosts, process.env),
};

@Module({
  imports: [ServiceModule.forRoot({ name: 'console', role: 'replica' })],
  controllers: [TopicsController, ApiController, OrdersController, DocumentController],
  providers: [accessProvider, ConsoleState, CommandsService, WebhookSender],
})
export class ConsoleModule implements NestModule {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly access: Access,
  ) {}

  configure(consumer: MiddlewareConsumer): void {
    if (this.access.isReadOnly) this.logger.warn('The console takes no commands. Set STOPGAP_OPERATOR_TOKENS to allow them.');
    consumer.apply(...middlewareFor(this.access, this.settings.console.baseMap)).forRoutes('/');
  }
}
