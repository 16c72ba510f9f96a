/** Never all digits, since Sentry's tools accept a slug or an id in the same place. */
export function slugOf(name: string, kind: 'project' | 'org'): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const slug = words.join('-').slice(0, 50);
  return /[a-z]/.test(slug) ? slug : [kind, ...words].join('-').slice(0, 50);
}

export function freeSlug(base: string, similar: { slug: string }[]): string {
  const taken = new Set(similar.map(({ slug }) => slug));
  let slug = base;
  for (let suffix = 2; taken.has(slug); suffix++) slug = `${base}-${suffix}`;
  return slug;
}
