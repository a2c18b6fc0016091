#ifndef TUNE
#define TUNE(name, value) (value)
#define STAT(k)
#endif
