const REGION_IN_HOST = [
  /(?:^|\.)s3(?:-fips|-accesspoint)?[.-](?:dualstack\.)?([a-z]+(?:-[a-z]+)+-\d+)\.(?:vpce\.)?amazonaws\.com(?:\.cn)?$/,
  /(?:^|\.)s3\.([a-z\d-]+)\.(?:backblazeb2\.com|wasabisys\.com|scw\.cloud)$/,
];
const WITHOUT_REGIONS = /(?:^|\.)(?:r2\.cloudflarestorage|storage\.googleapis)\.com$/;

/** The region to sign for, where a bucket's address tells it. */
export function regionOf(url: string): string | undefined {
  const { hostname } = new URL(url);
  if (WITHOUT_REGIONS.test(hostname)) return 'auto';
  return REGION_IN_HOST.map((pattern) => pattern.exec(hostname)?.[1]).find(Boolean);
}
