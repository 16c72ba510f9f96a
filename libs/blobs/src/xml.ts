// S3's replies are flat: no element that is read here has attributes or holds another of its own name.

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function elementsOf(xml: string, name: string): string[] {
  return Array.from(xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, 'gs')), ([, content = '']) => content);
}

export function textOf(xml: string, name: string): string | undefined {
  return elementsOf(xml, name)[0]?.replace(/&(#?)(\w+);/g, (entity, isNumber: string, code: string) =>
    isNumber ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[code] ?? entity),
  );
}
