export { InputError, isBadInput } from '@flashlab/drive';
export { KeyError, messageOf } from '@flashlab/drive/internal';
