import { openMailTransport, type Settings } from '@errata/service';
import { DeliveryError } from './delivery-error';

export interface Mail {
  to: string[];
  subject: string;
  text: string;
  html: string;
}

export function createMailer(settings: Settings): (mail: Mail) => Promise<void> {
  const opening = openMailTransport(settings);
  return async (mail) => {
    const transport = await opening;
    if (!transport) throw new DeliveryError('SMTP_URL is not set for the alerter');
    const { rejected = [] } = await transport.sendMail(mail).catch(asDeliveryError);
    // Another attempt would repeat the mail to those who have it.
    if (rejected.length > 0) {
      const message = `The mail server refused ${rejected.join(', ')}; the other recipients have the alert`;
      throw new DeliveryError(message, { isPermanent: true });
    }
  };
}

function asDeliveryError({ message, code, responseCode = 0 }: Error & { code?: string; responseCode?: number }): never {
  // A refused login is the operator's to fix, and the alert should still go out afterwards.
  const needsLogin = code === 'EAUTH' || responseCode === 530;
  throw new DeliveryError(`The mail server failed: ${message}`, { isPermanent: responseCode >= 500 && !needsLogin });
}
