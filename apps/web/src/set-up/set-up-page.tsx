import type { ReactNode } from 'react';
import { PageBar } from '../ui/page';
import { SetUpGuide } from './guide';

export function SetUpPage(): ReactNode {
  return (
    <>
      <PageBar title="Set-up" />
      <SetUpGuide />
    </>
  );
}
