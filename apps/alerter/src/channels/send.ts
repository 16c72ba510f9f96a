import type { DestinationTarget } from '@errata/model';
import type { Settings } from '@errata/service';
import type { Alert } from './alert';
import { emailMessage } from './email';
import { postJson } from './post';
import { slackMessage } from './slack';
import { createMailer } from './smtp';
import { webhookRequest } from './webhook';

/** Throws a `DeliveryError` that says whether trying again could help. */
export type Send = (target: DestinationTarget, alert: Alert) => Promise<void>;

export function createSender(settings: Settings): Send {
  const sendMail = createMailer(settings);
  return (target, alert) => {
    switch (target.type) {
      case 'slack':
        return postJson({ url: target.url, body: JSON.stringify(slackMessage(alert)) }, settings);
      case 'webhook':
        return postJson({ url: target.url, ...webhookRequest(alert, target.secret, Date.now()) }, settings);
      case 'email':
        return sendMail({ to: target.to, ...emailMessage(alert) });
    }
  };
}
