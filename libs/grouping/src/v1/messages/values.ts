import { wordSet } from './patterns';

const CONSTANTS = wordSet('true false True False TRUE FALSE localhost');
/** Any other run of these six letters is a hexadecimal number that happens to have no digit. */
const HEX_WORDS = wordSet('added bead beef cafe ceded dead deaf decade deed defaced facade face faced fade faded feed');
/** Endings that are seldom the name of a property, unlike `id`, `name`, `info` or `app`. */
const DOMAINS = wordSet(`
  com net org edu gov mil biz io co ai dev cloud xyz arpa local localdomain internal lan corp svc test example invalid
  ar au be br ca ch cl cn cz de dk es eu fi fr hk hu il in ir it jp kr mx nl no nz pl pt ro ru se sg th tr tv tw ua uk us vn za
`);
const EXTENSIONS = wordSet(`
  txt csv tsv xml yaml yml toml ini conf cfg pdf doc docx xls xlsx ppt pptx png jpg jpeg gif svg webp heic mp3 mp4 mov
  zip gz tgz tar jar exe dll apk tmp bak dat parquet plist sqlite
`);
const BEFORE_A_HOST =
  /\b(?:host|hostname|server|domain|resolve|lookup|connect(?:ing|ed|ion)? (?:to|from)|ENOTFOUND|EAI_AGAIN|getaddrinfo for):? ['"]?$/i;
const BEFORE_A_FILE_OR_APP = /\b(?:file|loading|opening|open|service|process|bundle|package|app):? ['"]?$/i;
/** Three or more labels, the last of them a country's code rather than a short word. */
const COUNTRY_HOST = /^(?:[a-z-]+\.){2,}(?!id|js|ts|py|db|ip|ok|ms|on|to|at|of|by|up)[a-z]{2}$/;
const PACKAGE = /^(?:com|org|net|io|cn|de|android)\.[a-z\d_.]+(?:$|\/)/;

/** Whether the word looks like something that changes between printings. */
export function isValue(word: string, before: string): boolean {
  if (/[\d@]/.test(word) || CONSTANTS.has(word)) return true;
  if (/^(?:[a-f]{4,}|[A-F]{4,})$/.test(word)) return !HEX_WORDS.has(word.toLowerCase());
  if (/[\\/]/.test(word)) return /\\|\/.*[/.]|\.[^./]*\//.test(word);
  return word.includes('.') ? isDottedValue(word, before) : isRandom(word) || isBareHost(word, before);
}

/** Hosts, packages and files vary. `cart.items` and `java.io.IOException` are the code's own names. */
function isDottedValue(word: string, before: string): boolean {
  const ending = word.slice(word.lastIndexOf('.') + 1);
  if (DOMAINS.has(ending) || EXTENSIONS.has(ending.toLowerCase()) || PACKAGE.test(word)) return true;
  if (COUNTRY_HOST.test(word) || BEFORE_A_FILE_OR_APP.test(before)) return true;
  return /^[a-z.-]+$/.test(word) && (word.startsWith('www.') || word.includes('-') || BEFORE_A_HOST.test(before));
}

/** Resolvers' errors end in the host's name. Elsewhere only a hyphen tells one from an ordinary word. */
function isBareHost(word: string, before: string): boolean {
  if (/(?:ENOTFOUND|EAI_AGAIN|UnknownHostException:|(?:[Uu]nknown|resolve) host(?:name)?:?|tcp: lookup) $/.test(before))
    return true;
  return word.includes('-') && /\b(?:host|server|node|pod|peer|on|to|from):? $/i.test(before);
}

/** A token such as `cus_NffrFeUfNVz` changes case far more often than `getUserById` does. */
function isRandom(word: string): boolean {
  const tail = word.slice(word.lastIndexOf('_') + 1);
  if (tail.length < 10 || !/[a-z][A-Z]/.test(tail)) return false;
  const inWords = tail.match(/(?:^|[A-Z])[a-z]{0,3}[aeiouy][a-z]+|[A-Z][aeiouy](?![a-z])/g) ?? [];
  return inWords.filter((part) => part.length > 3).length === 0 && inWords.join('').length < tail.length * 0.6;
}
