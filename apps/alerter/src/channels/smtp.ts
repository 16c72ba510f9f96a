import { createTransport } from 'nodemailer';
import type { Settings } from '@errata/service';
import { DeliveryError } from './delivery-error';

const TIMEOUT_MS = 15_000;

export interface Mail {
  to: string[];
  subject: string;
  text: string;
  html: string;
}

export function createMailer({ smtpUrl, mailFrom, publicUrl }: Settings): (mail: Mail) => Promise<void> {
  if (!smtpUrl) return () => Promise.reject(new DeliveryError('SMTP_URL is not set for the alerter'));
  // A relay on this machine usually has a self-signed certificate, and nobody can stand in between.
  const isLoopback = ['localhost', '127.0.0.1', '[::1]'].includes(new URL(smtpUrl).hostname);
  const transport = createTransport({
    url: smtpUrl,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    tls: { rejectUnauthorized: !isLoopback },
  });
  const from = {
    name: 'Errata',
    address: mailFrom ?? `errata@${publicUrl ? new URL(publicUrl).hostname : 'localhost'}`,
  };

  return async (mail) => {
    const { rejected } = await transport
      .sendMail({ ...mail, from, headers: { 'Auto-Submitted': 'auto-generated' } })
      .catch(asDeliveryError);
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
