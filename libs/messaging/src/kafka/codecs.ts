import { createRequire } from 'node:module';
import { decompress as decompressZstd } from 'fzstd';
import kafkajs from 'kafkajs';

const require = createRequire(import.meta.url);

/** kafkajs reads only gzip by itself, and an agency's producer may use any of the four. Stopgap's own batches are plain. */
export function registerCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  CompressionCodecs[CompressionTypes.Snappy] = require('kafkajs-snappy') as () => unknown;
  CompressionCodecs[CompressionTypes.LZ4] = () => ({
    decompress: (batch: Buffer) => (require('lz4-napi') as typeof import('lz4-napi')).decompressFrame(batch),
  });
  CompressionCodecs[CompressionTypes.ZSTD] = () => ({ decompress: (batch: Buffer) => Buffer.from(decompressZstd(batch)) });
}
