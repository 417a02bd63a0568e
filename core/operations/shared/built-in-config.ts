/** Serves when neither -config nor OPENSSL_CONF names a config. It gives the results of OpenSSL's stock one. */
export const BUILT_IN_CONFIG = `
[req]
default_bits = 2048
default_keyfile = privkey.pem
distinguished_name = req_distinguished_name
attributes = req_attributes
x509_extensions = v3_ca

[req_distinguished_name]
C = Country, in two letters
C_default = AU
C_min = 2
C_max = 2
ST = State or province
ST_default = Some-State
L = City or town
O = Organization
O_default = Internet Widgits Pty Ltd
OU = Department
CN = Common name, such as a host name
CN_max = 64
emailAddress = E-mail address
emailAddress_max = 64

[req_attributes]
challengePassword = Challenge password, if the CA wants one
challengePassword_min = 4
challengePassword_max = 20
unstructuredName = Company name, if the CA wants one

[ca]
default_ca = CA_default

[CA_default]
dir = ./demoCA
certificate = $dir/cacert.pem
private_key = $dir/private/cakey.pem
database = $dir/index.txt
serial = $dir/serial
crlnumber = $dir/crlnumber
new_certs_dir = $dir/newcerts
default_days = 365
default_crl_days = 30
default_md = default
policy = policy_match
x509_extensions = usr_cert

[policy_match]
C = match
ST = match
O = match
OU = optional
CN = supplied
emailAddress = optional

[policy_anything]
C = optional
ST = optional
L = optional
O = optional
OU = optional
CN = supplied
emailAddress = optional

[usr_cert]
basicConstraints = CA:FALSE
subjectKeyIdentifier = hash
authorityKeyIdentifier = keyid, issuer

[v3_ca]
subjectKeyIdentifier = hash
authorityKeyIdentifier = keyid:always, issuer
basicConstraints = critical, CA:TRUE

[v3_req]
basicConstraints = CA:FALSE
keyUsage = nonRepudiation, digitalSignature, keyEncipherment

[crl_ext]
authorityKeyIdentifier = keyid:always
`;
