import type { Frame } from './event';

const LIBRARY_PATH =
  /(?:^|[\\/])(?:node_modules|bower_components|site-packages|dist-packages|vendor|gems|pkg[\\/]mod|\.cargo|rustc)[\\/]|^(?:node:|internal\/|webpack\/|<|\[native code]$|native(?: code)?$|[a-z]+(?:-web)?-extension:)|[\\/]lib[\\/](?:python\d|ruby[\\/])|^\/usr\/(?:local\/)?(?:lib|go)\//;
const LIBRARY_MODULE =
  /^(?:java|javax|jakarta|jdk|sun|com\.sun|kotlin|kotlinx|scala|android|androidx|com\.android|dalvik|org\.(?:springframework|apache|eclipse|hibernate|junit)|io\.(?:sentry|netty)|System|Microsoft)\./;
const SYSTEM_BINARY = /^\/(?:usr\/lib|lib|lib64|system|apex|System\/Library)\/|^[a-z]:\\windows\\/i;

/** A guess, for frames of which the SDK does not say whether they are the application's own. */
export function isLibraryCode(frame: Pick<Frame, 'file' | 'absPath' | 'module' | 'package'>): boolean {
  const path = frame.absPath ?? frame.file;
  if (path === undefined && frame.module === undefined && frame.package === undefined) return true;
  return (
    LIBRARY_PATH.test(path ?? '') || LIBRARY_MODULE.test(frame.module ?? '') || SYSTEM_BINARY.test(frame.package ?? '')
  );
}
