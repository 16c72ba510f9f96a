import type { Frame } from '@errata/model';
import { goName } from './go';
import type { Language } from './language';
import { nativeName } from './native-names';

/** Nobody writes a line this long by hand. */
const MINIFIED_COLUMN = 160;
const NAMELESS = /^(?:\?|<anonymous>|<unknown>|anonymous|Anonymous function|(?:global|module) code)$|<$/;

/** The function's name as it is in every build and every browser, or nothing if it has no such name. */
export function functionName(frame: Frame, language: Language, caller: Frame | undefined): string {
  const name = frame.function ?? '';
  switch (language) {
    case 'javascript':
      return isMinified(frame, language) ? '' : scriptName(name);
    case 'go':
      return goName(frame, caller);
    case 'native':
      return nativeName(name);
    case 'php':
      return name.replace(/\{closure:.*/s, '{closure}').replace(/@anonymous.*?(?=::|->|$)/s, '@anonymous');
    case 'ruby':
      // Ruby 3.4 adds the class, and Rails numbers each compiled template.
      return name.replace(/ \(\d+ levels\)|(?<![\w:])[A-Z][\w:]*[#.]|(?<!_)__+\d[\d_]*$/g, '');
    case 'script':
      return name;
    default:
      return withoutGeneratedParts(name);
  }
}

/** Whether a minifier chose the name and no source map has restored it. */
export function isMinified(frame: Frame, language: Language): boolean {
  const sent = frame.raw ?? frame;
  // A map that came with its source names every function from there.
  const isRestored = frame.raw && (frame.contextLine !== undefined || frame.function !== sent.function);
  if (language !== 'javascript' || isRestored || (sent.column ?? 0) <= MINIFIED_COLUMN) return false;
  return scriptName(frame.function ?? '').length <= 3;
}

/** Browsers disagree on the receiver (`Object.run`, `Foo.prototype.run`) and on what to call a nameless function. */
function scriptName(name: string): string {
  if (/^[a-z_]\w*$/i.test(name) && name !== 'anonymous') return name;
  const bare = name.replace(/^(?:async |new |[\w .]{1,40}\*)|(?<=^|\.)[gs]et | \[as [^[\]]*]$/g, '');
  const last = bare.slice(Math.max(bare.lastIndexOf('.'), bare.lastIndexOf('/')) + 1);
  // Rollup numbers the names that collide in a bundle.
  return NAMELESS.test(last) ? '' : last.replace(/\$\d+$/, '');
}

const GENERATED = new RegExp(
  [
    /(?<=\$(?:Proxy|HibernateProxy|ByteBuddy|MockitoMock|\w{0,20}CGLIB)|\$\$Lambda|@anonymous).*/, // proxies
    /\$\d+|(?<=\$lambda)-\d+/, // JVM lambdas and anonymous classes
    /(?<=__|DisplayClass|\||\$eval)\d[\d_]*| \[\d+]$/, // .NET closures and state machines, Clojure functions
    /\[\[.*|(?<=`\d)\[.*/, // .NET type arguments
    /\/?0x[\da-f]+/, // addresses
  ]
    .map(({ source }) => source)
    .join('|'),
  'gs',
);

/** Compilers number lambdas and proxies afresh in each build. */
export function withoutGeneratedParts(name: string): string {
  return /[\d$@[]/.test(name) ? name.replace(GENERATED, '') : name;
}
