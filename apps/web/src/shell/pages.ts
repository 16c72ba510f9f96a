export const PROJECT_PAGES = [
  { to: '/projects/$projectId/issues', icon: 'inbox', name: 'Issues' },
  { to: '/projects/$projectId/logs', icon: 'lines', name: 'Logs' },
  { to: '/projects/$projectId/traces', icon: 'trace', name: 'Traces' },
  { to: '/projects/$projectId/releases', icon: 'tag', name: 'Releases' },
  { to: '/projects/$projectId/alerts', icon: 'bell', name: 'Alerts' },
  { to: '/projects/$projectId/health', icon: 'pulse', name: 'Health' },
  { to: '/projects/$projectId/set-up', icon: 'code', name: 'Set-up' },
  { to: '/projects/$projectId/settings', icon: 'settings', name: 'Settings' },
] as const;
