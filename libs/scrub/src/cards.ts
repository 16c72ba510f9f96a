// Not part of a longer word, UUID or decimal fraction. A form sends a space as a plus.
const CANDIDATE =
  /(?<![a-z\d]|[\da-f]{4}-|\d\.)[2-6]\d{3}(?:\d{10,12}|([ +-])\d{4}\1\d{4}\1\d{4}|([ +-])\d{6}\2\d{4,5})(?![a-z\d]|-[\da-f]{4}|\.\d)/gi;
/** Visa, Mastercard, Discover and UnionPay, JCB, American Express, Diners. No timestamp of this century fits. */
const ISSUED = /^(?:4\d{15}|5[1-5]\d{14}|2[2-7]\d{14}|6\d{15}|35\d{14}|3[47]\d{13}|3[068]\d{12})$/;

export function replaceCardNumbers(text: string, replacement: string): string {
  return text.replace(CANDIDATE, (match) => (isCardNumber(match.replace(/\D/g, '')) ? replacement : match));
}

export function isCardNumber(digits: string): boolean {
  return ISSUED.test(digits) && luhnSum(digits) % 10 === 0;
}

function luhnSum(digits: string): number {
  return [...digits].reverse().reduce((sum, char, index) => {
    const digit = Number(char) * (index % 2 === 1 ? 2 : 1);
    return sum + (digit > 9 ? digit - 9 : digit);
  }, 0);
}
