export { Capabilities, type CapabilityResolver } from './capabilities';
export { loadCapabilities, type CapabilitySource } from './load';
export { CAPABILITIES, CAPABILITY_NAMES, STANDARD_RETENTION_DAYS, type Capability } from './registry';
