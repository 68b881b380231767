export { InputError } from '@flashlab/drive';
export { isBadInput, KeyError, messageOf } from '@flashlab/drive/internal';
