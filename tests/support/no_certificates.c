/* Criterion starts a process for each test, and initialises libgit2 in it, for its diffs. Debian's
 * libgit2 then has Mbed TLS parse all the system's certificates, which takes longer than most
 * tests do. No test opens a connection, so these take the place of the two parsers. */

int mbedtls_x509_crt_parse_file(void *chain, const char *path);
int mbedtls_x509_crt_parse_path(void *chain, const char *path);

int mbedtls_x509_crt_parse_file(void *chain, const char *path) {
    (void)chain;
    (void)path;
    return 0;
}

int mbedtls_x509_crt_parse_path(void *chain, const char *path) {
    return mbedtls_x509_crt_parse_file(chain, path);
}
