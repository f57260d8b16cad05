// Written by "envio codegen", which overwrites any change.
import "./.envio/types.js";
