import type { FastifyReply } from 'fastify';
import type { RateDecision } from '@errata/service';
import { Problem } from '../http/problem';

/** Answers 429 unless every one of the limits allows the attempt. */
export async function limitAttempts(reply: FastifyReply, ...decisions: Promise<RateDecision>[]): Promise<void> {
  const refused = (await Promise.all(decisions)).find(({ allowed }) => !allowed);
  if (!refused) return;
  reply.header('retry-after', refused.resetSeconds);
  throw new Problem(429, `Too many attempts; try again in ${refused.resetSeconds} seconds.`);
}
