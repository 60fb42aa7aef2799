import type { ReactNode } from 'react';
import { PageHeading } from '../ui/labels.js';
import { WithContent } from '../ui/with-content.js';
import { ExportCard } from './export-card.js';
import { ImportCard } from './import-card.js';
import './files.css';

export function FilesPage(): ReactNode {
  return (
    <div className="page">
      <PageHeading title="Files" about="Send texts to an agency or a spreadsheet, and bring the translations back." />
      <WithContent>
        {() => (
          <div className="files">
            <ExportCard />
            <ImportCard />
          </div>
        )}
      </WithContent>
    </div>
  );
}
