import { anyOf, MASK, wordSet } from './patterns';

const NAME = /[\p{L}\d_][\p{L}\d_.@$-]{0,63}(?<!\.)/u.source;
const OWNER = /(?:[Uu]ser|[Uu]sername|[Aa]ccount|[Cc]ustomer|[Tt]enant)/.source;
const position = (before: string, after = ''): RegExp => new RegExp(`(?<=${before})${NAME}(?![\\w-])(?=${after})`, 'u');

/** Whatever stands here is a name, even `user` or `data`. */
const CERTAIN = anyOf(
  [
    position('\\b(?:[Ii]nvalid|[Ii]llegal|authenticating|for) user (?!from |by )', ' (?:from |by )?[\\d\\0[(]'),
    position('\\b(?:[Pp]assword|publickey|none|pam|[Ll]ogin|failures?|failed|exceeded) for ', ' (?:from [\\d\\0]|\\[)'),
    position('\\b(?:[Uu]ser|[Uu]sername|[Ll]ogin|[Oo]wner) ?: ?', '$|[,;)\\]]| [\\w-]{1,30}[:=]'),
    position('^\\(', '\\) [A-Z]{3}'),
    position('^', ' : TTY='),
    position('\\bsu for ', ' by '),
  ],
  'gu',
);
const LIKELY = anyOf(
  [
    position(`\\b(?:[Ii]nvalid|[Ii]llegal|[Uu]nknown|such|for|by|as|of|to|from) ${OWNER} `),
    position(
      `\\b${OWNER} `,
      '$|[,.:]| (?:[\\0(]|(?:not|from|has|is|was|does|did|already|cannot|on|in|at|with|[a-z]{2,20}ed)\\b)',
    ),
    position('\\b(?:[Pp]assword|publickey|[Ll]ogin|[Aa]uthentication)(?: failed| failures?| succeeded)? for (?!user )'),
    position('\\b(?:logged in|[Aa]uthenticated|running) as '),
  ],
  'gu',
);
/** Words that follow `user` in ordinary sentences. */
const NOT_A_NAME = wordSet(`
  a an the and or but not no is was has had does did can cannot could may must should will with without from for to in on
  at by as of that which who when while because already invalid illegal unknown failed found exists denied locked
  disabled expired missing required created updated deleted cancelled canceled aborted rejected logged
  access account accounts action activity address agent authentication avatar balance cache config context count creation
  credentials data deletion details directory email error event group id ids info input interaction interface key limit
  list login lookup mode model name number object password permission permissions preferences profile query quota record
  registration request role roles service session settings signup space state status store sync table token type update
`);

export function maskUserNames(text: string): string {
  if (!/ser|ccount|ustomer|enant|ogin|wner| for | as |\(|TTY/.test(text)) return text;
  return text.replace(CERTAIN, MASK).replace(LIKELY, (word) => (NOT_A_NAME.has(word.toLowerCase()) ? word : MASK));
}
