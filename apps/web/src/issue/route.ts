import { getRouteApi } from '@tanstack/react-router';

export const issueRoute = getRouteApi('/signed-in/shell/projects/$projectId/issues/$issueId');
