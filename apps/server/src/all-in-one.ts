import type { FirstRun } from '@errata/api';
import type { ProcessOptions, ServiceContext } from '@errata/service';
import { lockDataFolder } from './data-folder';
import { startEmbeddedServers } from './embedded/servers';

/** Every service in one process, on servers of its own unless it is given others. */
export function allInOne(): ProcessOptions {
  let before: FirstRun | undefined;
  return {
    isAllInOne: true,
    async prepare(settings, log, onStop) {
      const servers = ['databaseUrl', 'redisUrl', 'natsUrl'] as const;
      const wanted = servers.filter((name) => settings[name] === undefined);
      // Replicas on external servers may share a folder, since it then holds only blobs.
      if (wanted.length > 0) onStop(lockDataFolder(settings.dataDir));
      const embedded = await startEmbeddedServers({ dataDir: settings.dataDir, wanted, log, progress: console.error });
      onStop(embedded.stop);
      before = await (await import('@errata/api')).readFirstRun(settings);
      return embedded.urls;
    },
    announce: (context) => announce(context, before),
  };
}

async function announce({ settings, publicUrl }: ServiceContext, before: FirstRun | undefined): Promise<void> {
  const { firstRunFile, readFirstRun } = await import('@errata/api');
  const firstRun = await readFirstRun(settings);
  // Only the first start shows the password, so that it does not pile up in a service manager's log.
  const password = firstRun?.password === before?.password ? `in ${firstRunFile(settings)}` : firstRun?.password;
  const details = firstRun
    ? [`Login     ${firstRun.email}`, `Password  ${password}`, `DSN       ${firstRun.project.dsn}`]
    : [];
  const lines = [`Address   ${publicUrl}`, ...details].map((line) => `  ${line}`);
  console.log(['', 'Errata is ready.', '', ...lines, '', 'Press Ctrl-C to stop.', ''].join('\n'));
}
