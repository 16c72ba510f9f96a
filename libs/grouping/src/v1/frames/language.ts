import type { Frame } from '@errata/model';

/** `script` is any other language whose SDKs send source lines, such as Python. */
export type Language = 'javascript' | 'jvm' | 'dotnet' | 'go' | 'native' | 'ruby' | 'php' | 'script';

const table = (entries: [Language, string][]): Map<string, Language> =>
  new Map(entries.flatMap(([language, names]) => names.split(' ').map((name) => [name, language] as const)));

const BY_EXTENSION = table([
  ['javascript', 'js mjs cjs jsx ts mts cts tsx vue svelte'],
  ['jvm', 'java kt scala groovy clj'],
  ['dotnet', 'cs fs vb'],
  ['go', 'go'],
  ['native', 'c cc cpp cxx h hpp m mm swift rs'],
  ['ruby', 'rb erb rake'],
  ['php', 'php'],
  ['script', 'py'],
]);
const BY_PLATFORM = table([
  ['javascript', 'javascript node'],
  ['jvm', 'java groovy'],
  ['dotnet', 'csharp'],
  ['go', 'go'],
  ['native', 'native cocoa objc c'],
  ['ruby', 'ruby'],
  ['php', 'php'],
]);

/** The file decides before the platform, since one stack can cross languages. */
export function languageOf({ file = '' }: Frame, platform: string): Language {
  return BY_EXTENSION.get(file.slice(file.lastIndexOf('.') + 1)) ?? BY_PLATFORM.get(platform) ?? 'script';
}
