import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { simpleParser, type ParsedMail } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import type { Certificate } from './certificate';

interface Post {
  at: number;
  status: number;
  headers: http.IncomingHttpHeaders;
  body: string;
}

export interface HttpListener {
  url: string;
  posts: Post[];
  /** Answers to give before going back to 200. Status 0 leaves the request waiting. */
  failures: { status: number; headers?: http.OutgoingHttpHeaders; body?: string }[];
  close(): void;
}

/** Stands where Slack or a webhook's receiver would. */
export async function startHttpListener(certificate?: Certificate): Promise<HttpListener> {
  const posts: Post[] = [];
  const failures: HttpListener['failures'] = [];
  const server = certificate ? https.createServer(certificate) : http.createServer();
  server.on('request', (request: http.IncomingMessage, response: http.ServerResponse) => {
    void text(request).then((body) => {
      const { status, headers, body: reply = 'ok' } = failures.shift() ?? { status: 200 };
      posts.push({ at: Date.now(), status, headers: request.headers, body });
      if (status !== 0) response.writeHead(status, headers).end(reply);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const url = `${certificate ? 'https' : 'http'}://127.0.0.1:${port}/services/hook-secret`;
  return { url, posts, failures, close: () => server.close().closeAllConnections() };
}

export interface SmtpListener {
  url: string;
  mails: ParsedMail[];
  /** Reply codes to give before accepting again. */
  failures: number[];
  close(): void;
}

/** It refuses recipients called `unknown`. */
export async function startSmtpListener(port = 0): Promise<SmtpListener> {
  const mails: ParsedMail[] = [];
  const failures: number[] = [];
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    closeTimeout: 100,
    onRcptTo: ({ address }, _session, done) => done(address.startsWith('unknown@') ? new Error('No such user') : null),
    onData(stream, _session, done) {
      void simpleParser(stream).then((mail) => {
        const responseCode = failures.shift();
        if (!responseCode) mails.push(mail);
        done(responseCode ? Object.assign(new Error('Not now'), { responseCode }) : null);
      });
    },
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    mails,
    failures,
    close: () => server.close(),
  };
}
