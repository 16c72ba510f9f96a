const UNKNOWN = /^(?:<redacted>|<unknown>|\?+|0x[\da-f]+)$/i;
const GENERATED = new RegExp(
  [
    /::h[\da-f]{16}$/, // Rust's hash of the crate
    /\.(?:cold|isra|part|constprop|llvm|lto_priv)\b.*/, // pieces that an optimiser split off
    /(?<=_block_invoke)[_.\d]+|(?<=^__)\d+(?=[-+]\[)/, // Objective-C blocks
    / ?#\d+|(?<=\$_)\d+|(?<=_INTERNAL)\w+/, // numbered closures and units
    /`anonymous namespace'::|\(anonymous namespace\)::|\[abi:\w+]/,
    /(?<=std)::__(?:1|ndk1|cxx11)| \+ (?:0x)?[\da-f]+$/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gs',
);

/** A C, C++, Rust, Swift or Objective-C symbol without its parameters, template arguments and generated parts. */
export function nativeName(symbol: string): string {
  if (UNKNOWN.test(symbol)) return '';
  const name = symbol.replace(GENERATED, '').replace(/<lambda_\w+>/g, 'lambda');
  if (/[-+]\[/.test(name)) return name;

  let result = '';
  let depth = 0;
  for (const [part] of name.matchAll(/operator ?(?:\(\)|<=>|->|[<>]{1,2}=?)|->|[<>()]|[^<>()o-]+|./gs)) {
    // Rust opens a trait's method with `<Type as Trait>`, which is its name.
    if (part === '(' || (part === '<' && result !== '')) depth++;
    else if ((part === ')' || part === '>') && depth > 0) depth--;
    else if (depth === 0) result += part;
  }
  return result.replace(/ const$/, '').trim();
}
