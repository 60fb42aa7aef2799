// The parts of a workbook that hold no data.
import { element, XML_DECLARATION } from '../xml/write-xml.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
export const SPREADSHEET = `${SCHEMAS}/spreadsheetml/2006/main`;

/** Places in `cellXfs` below. All have the format "text", so what is typed stays as typed: 007, 1/2, =1+1. */
export const STYLE = { text: 1, header: 2, rightToLeft: 3 } as const;

const textStyle = (fontId: number, readingOrder?: number): string =>
  element(
    'xf',
    { numFmtId: 49, fontId, fillId: 0, borderId: 0, xfId: 0, applyNumberFormat: 1, applyFont: 1, applyAlignment: 1 },
    element('alignment', { vertical: 'top', wrapText: 1, readingOrder }),
  );

const STYLES = [
  '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>',
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
  '<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>',
  `${textStyle(0)}${textStyle(1)}${textStyle(0, 2)}</cellXfs>`,
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
];

export const sheetPath = (number: number): string => `xl/worksheets/sheet${number}.xml`;

export function packageParts(sheetCount: number): [path: string, xml: string][] {
  const numbers = Array.from({ length: sheetCount }, (_, at) => at + 1);
  const sheets = numbers.map((number) =>
    element('sheet', {
      name: number === 1 ? 'Translations' : `Translations ${number}`,
      sheetId: number,
      'r:id': `rId${number}`,
    }),
  );
  const contentType = (path: string, kind: string): string =>
    element('Override', {
      PartName: `/${path}`,
      ContentType: `application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml`,
    });
  const types = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    contentType('xl/workbook.xml', 'sheet.main'),
    contentType('xl/styles.xml', 'styles'),
    ...numbers.map((number) => contentType(sheetPath(number), 'worksheet')),
  ];
  const sheetRelations = numbers.map((number) => ['worksheet', `worksheets/sheet${number}.xml`]);
  return [
    ['[Content_Types].xml', document('Types', { xmlns: `${SCHEMAS}/package/2006/content-types` }, types)],
    ['_rels/.rels', relations([['officeDocument', 'xl/workbook.xml']])],
    [
      'xl/workbook.xml',
      document('workbook', { xmlns: SPREADSHEET, 'xmlns:r': RELATIONS }, ['<sheets>', ...sheets, '</sheets>']),
    ],
    ['xl/_rels/workbook.xml.rels', relations([...sheetRelations, ['styles', 'styles.xml']])],
    ['xl/styles.xml', document('styleSheet', { xmlns: SPREADSHEET }, STYLES)],
  ];
}

function relations(targets: string[][]): string {
  const entries = targets.map(([kind, Target], at) =>
    element('Relationship', { Id: `rId${at + 1}`, Type: `${RELATIONS}/${kind}`, Target }),
  );
  return document('Relationships', { xmlns: `${SCHEMAS}/package/2006/relationships` }, entries);
}

function document(root: string, namespaces: Record<string, string>, content: string[]): string {
  return XML_DECLARATION + element(root, namespaces, content.join(''));
}
