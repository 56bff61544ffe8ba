import { ServiceContext, type ServiceDefinition } from '#service';
import { Access } from './access.js';
import { ApiController, DocumentController } from './api.controller.js';
import { CommandDesk } from './command-desk.js';
import { Picture } from './picture.js';
import { TopicsController } from './topics.controller.js';
import { configureHttp } from './web-server.js';
import { WebhookSender } from './webhook-sender.js';

const access = {
  provide: Access,
  inject: [ServiceContext],
  useFactory: ({ settings }: ServiceContext) =>
    new Access(settings.http.console.host, settings.console.allowedHosts, process.env),
};

export const service: ServiceDefinition = {
  name: 'console',
  role: 'replica',
  controllers: [TopicsController, ApiController, DocumentController],
  providers: [access, Picture, CommandDesk, WebhookSender],
  configureHttp,
};
