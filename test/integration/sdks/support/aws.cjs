// Set before an SDK is loaded, so that it never asks a metadata service for credentials.
process.env.AWS_EC2_METADATA_DISABLED = 'true';

exports.awsSettings = (endpoint) => ({
  endpoint,
  region: 'us-east-1',
  credentials: { accessKeyId: 'dummy', secretAccessKey: 'dummy' },
  forcePathStyle: true,
  maxAttempts: 1,
});
