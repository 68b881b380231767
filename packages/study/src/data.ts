export { type Data, isData, mean, ratio, sum, valueAt, without } from '@flashlab/drive/internal';
