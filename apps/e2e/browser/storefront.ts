import { transform } from 'esbuild';
import { errorEvent, type Client, type ProjectClient } from '../src';

const RELEASE = 'storefront@2.14.1';
const SCRIPT = 'https://shop.example.com/assets/checkout.js';
const SOURCE = `import { formatPrice } from './money';
import type { Cart, Coupon } from './types';

export function applyCoupon(cart: Cart, coupon: Coupon): number {
  const subtotal = cart.lines.reduce((sum, line) => sum + line.price * line.quantity, 0);
  // A coupon has a rule for each currency that it is valid in.
  const rule = coupon.rules[cart.currency];
  if (subtotal < rule.minimumSpend) return subtotal;

  return Math.max(0, subtotal - rule.discount);
}

export function describeTotal(cart: Cart): string {
  const total = applyCoupon(cart, cart.coupon);
  return formatPrice(total, cart.currency);
}
`;
const OTHER_ISSUES = [
  ['PaymentDeclined', 'The issuer refused the charge: insufficient_funds', 'chargeCard', 'error', 41],
  ['ChunkLoadError', 'Loading chunk 12 failed after 3 attempts', 'loadAccountPage', 'warning', 23],
  ['TimeoutError', 'Stock lookup took longer than 5000 ms', 'fetchStock', 'error', 12],
  ['RangeError', 'Maximum call stack size exceeded', 'flattenCategories', 'fatal', 3],
  ['SyntaxError', 'Unexpected token \'<\', "<!DOCTYPE "... is not valid JSON', 'readSession', 'error', 7],
] as const;

const hoursAgo = (hours: number): number => Date.now() / 1000 - hours * 3600;

/** A project that looks lived in, and the address of an issue that fills every part of the issue page. */
export async function fillStorefront(client: Client): Promise<{ project: ProjectClient; issuePage: string }> {
  const project = await client.newProject('Storefront');
  const built = await transform(SOURCE, {
    loader: 'ts',
    minify: true,
    sourcemap: true,
    sourcefile: 'src/checkout/coupons.ts',
  });
  const release = await project.post('/releases', { version: RELEASE });
  await project.uploadMap(release.id, 'assets/checkout.js.map', built.map);

  const others = OTHER_ISSUES.flatMap(([type, value, name, level, count]) =>
    Array.from({ length: count }, (_, index) => {
      const frames = [{ filename: `src/${name}.ts`, function: name, lineno: 18, in_app: true }];
      const exception = { values: [{ type, value, stacktrace: { frames } }] };
      const timestamp = hoursAgo(((index * index + 5) * 0.37 * count) % 23);
      return errorEvent(name, { exception, level, timestamp, user: { id: String(index % 9) } });
    }),
  );
  const crashes = Array.from({ length: 64 }, (_, index) => couponCrash(built.code, index));
  await project.store(...others, ...crashes);
  const [issue] = await project.get<{ id: number }[]>('/issues?query=minimumSpend');
  return { project, issuePage: `/projects/${project.id}/issues/${issue?.id}` };
}

function couponCrash(code: string, index: number): object {
  const timestamp = hoursAgo(0.05 + (index / 21) ** 2);
  const at = (needle: RegExp, name: string): object => ({
    filename: SCRIPT,
    function: name,
    lineno: 1,
    colno: code.search(needle) + 1,
    in_app: true,
  });
  const inReact = (name: string): object => ({
    filename: 'node_modules/react-dom/client.js',
    function: name,
    lineno: 4120,
    in_app: false,
  });
  const frames = [
    ...['performWork', 'beginWork', 'renderWithHooks'].map(inReact),
    { filename: SCRIPT.replace('checkout', 'checkout-ui'), function: 'Ze', lineno: 1, colno: 8812, in_app: true },
    at(/\w+\(\w+,\w+\.coupon\)/, 'u'),
    {
      ...at(/minimumSpend/, 'c'),
      vars: { currency: 'CHF', subtotal: 184.5, coupon: { code: 'WINTER20', rules: ['EUR', 'USD'] } },
    },
  ];
  const thrown = {
    type: 'TypeError',
    value: "Cannot read properties of undefined (reading 'minimumSpend')",
    mechanism: { type: 'onerror', handled: false },
    stacktrace: { frames },
  };
  return errorEvent('coupon', {
    platform: 'javascript',
    timestamp,
    release: RELEASE,
    environment: 'production',
    transaction: '/checkout',
    exception: { values: [thrown] },
    user: { id: String(48_213 + (index % 37)), email: `customer${index % 37}@example.com` },
    tags: { locale: 'de-CH', plan: 'member', region: 'eu-central' },
    contexts: { browser: { name: 'Firefox', version: '141.0' }, os: { name: 'macOS', version: '15.5' } },
    request: {
      method: 'GET',
      url: 'https://shop.example.com/checkout',
      headers: { Referer: 'https://shop.example.com/cart', 'Accept-Language': 'de-CH' },
    },
    sdk: { name: 'sentry.javascript.browser', version: '10.5.0' },
    breadcrumbs: [
      { category: 'navigation', data: { from: '/cart', to: '/checkout' } },
      { category: 'ui.click', message: 'button#apply-coupon' },
      { category: 'fetch', data: { method: 'POST', url: '/api/coupons/WINTER20', status_code: 200 } },
      { category: 'console', level: 'warning', message: 'No price rule for CHF' },
    ].map((crumb, step) => ({ ...crumb, timestamp: timestamp - (4 - step) ** 2 })),
  });
}
