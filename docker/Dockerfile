# Build from the repository's root: docker build -f docker/Dockerfile .
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts --no-audit --no-fund \
  && npx tsx tools/build/bin/build.ts apps/api \
  && npx tsx tools/build/bin/build.ts apps/cli \
  && npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
ENV NODE_ENV=production NODE_OPTIONS=--enable-source-maps HOST=0.0.0.0 PORT=3000 DESK_DATA=/data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist/apps dist/apps
RUN install -d -o node -g node /data
USER node
EXPOSE 3000
CMD ["node", "dist/apps/api/main.js"]
