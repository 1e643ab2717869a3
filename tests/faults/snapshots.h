/* Small simulation files in the scratch folder. */
#ifndef BG_TESTS_FAULTS_SNAPSHOTS_H
#define BG_TESTS_FAULTS_SNAPSHOTS_H

/* snap.0.hdf5 and snap.1.hdf5, with particles of types 0 and 1; and pmd.h5, with the species
 * data/0/particles/e and data/0/particles/i. */
void write_snapshots(void);

#endif
