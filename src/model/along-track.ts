/** The error that changes along a pass and is new on the next, such as that of eddies, wind set-up and wet air. */
export interface AlongTrackError {
  /** Its covariance has the shape of Jordan's Cnn with this correlation time in place of D. */
  sigmaMetres: number;
  correlationSeconds: number;
}

/** Where the data cannot tell, the along-track error falls to half in 40 km, as the eddies of an inland sea do. */
export const USUAL_CORRELATION_SECONDS = 2.5;

export function usualAlongTrackError(sigmaMetres: number): AlongTrackError {
  return { sigmaMetres, correlationSeconds: USUAL_CORRELATION_SECONDS };
}
