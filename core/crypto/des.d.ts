declare module 'des.js' {
  interface Cipher {
    update(data: Uint8Array): number[];
    final(): number[];
  }
  interface Algorithm {
    create(options: {
      type: 'encrypt' | 'decrypt';
      key: Uint8Array;
      iv: Uint8Array;
      padding: boolean;
    }): Cipher;
  }
  const des: {
    readonly DES: Algorithm;
    readonly EDE: Algorithm;
    readonly CBC: { instantiate(base: Algorithm): Algorithm };
  };
  export default des;
}
