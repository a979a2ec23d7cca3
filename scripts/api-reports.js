// Checks the report in docs/ of each of the package's entry points. With --local it writes them.
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const REPORTS = { lumenflow: 'index', operators: 'operators' };

for (const [reportFileName, entry] of Object.entries(REPORTS)) {
  const configObjectFullPath = pathOf('api-extractor.json');
  const common = ExtractorConfig.loadFile(configObjectFullPath);
  const config = ExtractorConfig.prepare({
    configObject: {
      ...common,
      projectFolder: pathOf(''),
      mainEntryPointFilePath: pathOf(`dist/${entry}.d.ts`),
      apiReport: { ...common.apiReport, reportFileName },
    },
    configObjectFullPath,
    packageJsonFullPath: pathOf('package.json'),
  });
  if (!Extractor.invoke(config, { localBuild: process.argv.includes('--local') }).succeeded) process.exitCode = 1;
}
