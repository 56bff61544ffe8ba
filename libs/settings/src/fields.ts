import { z } from 'zod';

/** A file, a folder or a URL. In a settings file, a relative path starts from that file's folder. */
export const pathField = z.string().min(1).meta({ format: 'path' });

/** Text that is kept out of logs and error messages. */
export const secretField = z.string().min(1).meta({ format: 'password' });

export const portField = z.number().int().min(0).max(65535);
