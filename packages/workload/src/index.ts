export { NO_RUN, Op, type OpName, type Request, RequestBatch, SECTOR_BYTES } from './request.js';
