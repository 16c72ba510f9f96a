import type { Transporter } from 'nodemailer';
import type { Settings } from '../settings';

const TIMEOUT_MS = 15_000;

/** Nothing unless SMTP_URL is set. Every mail that it sends has Errata as its sender. */
export async function openMailTransport({ smtpUrl, mailFrom, publicUrl }: Settings): Promise<Transporter | undefined> {
  if (!smtpUrl) return undefined;
  const { createTransport } = await import('nodemailer');
  // A relay on this machine usually has a self-signed certificate, and nobody can stand in between.
  const isLoopback = ['localhost', '127.0.0.1', '[::1]'].includes(new URL(smtpUrl).hostname);
  const address = mailFrom ?? `errata@${publicUrl ? new URL(publicUrl).hostname : 'localhost'}`;
  return createTransport(
    {
      url: smtpUrl,
      connectionTimeout: TIMEOUT_MS,
      greetingTimeout: TIMEOUT_MS,
      socketTimeout: TIMEOUT_MS,
      tls: { rejectUnauthorized: !isLoopback },
    },
    { from: { name: 'Errata', address }, headers: { 'Auto-Submitted': 'auto-generated' } },
  );
}
